"""All reading and writing: a package for each kind of file, over the shared `files`."""
