/* The tests still know run/defaults.h by this name. */
#pragma once

#include "run/defaults.h"
