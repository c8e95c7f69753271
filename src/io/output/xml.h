/* Text inside XML. */
#pragma once

#include <stdio.h>

/* Prints `text` so that it is safe in an element or a quoted attribute. What XML cannot hold
 * (control characters, and bytes that are not UTF-8) becomes U+FFFD. */
void fvp_xml_print(FILE *stream, const char *text);
