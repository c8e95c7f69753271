#pragma once

#include "mesh/bodies/unmerged.h"
