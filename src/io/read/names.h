/* The names that files give to groups, made fit to print and to store. */
#pragma once

#include "io/read/scanner.h"

/* Replaces `*name` (NULL or allocated) with the word as UTF-8, without enclosing quotes. A word
 * that is not UTF-8 is taken for Windows-1252, which includes Latin-1. Control characters become
 * spaces. */
PetscErrorCode fvp_names_decode(FvpWord word, char **name);
