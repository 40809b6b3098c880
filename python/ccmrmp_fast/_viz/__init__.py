"""Pictures. `gaussian` and `quadrupeds` describe a `Scene`; `still`, `animation` and `page` draw it."""

from .._plan import Plan
from .show import notebook_html, show

Plan._as_html = notebook_html

__all__ = ["show"]
