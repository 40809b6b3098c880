// Forwarding header: keeps a released path working.
#pragma once

#include "ccmrmp/certificate/certificate.hpp"
