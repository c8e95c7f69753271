#pragma once

#include "problem/problem.h"
