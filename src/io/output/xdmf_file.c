#include "io/output/xdmf_file.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "io/output/page.h"
#include "io/output/xml.h"
#include "io/read/scanner.h"
#include "io/safe_file.h"

#define SEPARATORS ":|"

static const char *name_in(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

PetscErrorCode fvp_xdmf_path(const char *hdf5_path, char **path) {
  return fvp_text_format(path, "%.*s.xdmf", (int)(strrchr(hdf5_path, '.') - hdf5_path), hdf5_path);
}

/* The path of the link, or of the file itself if that needs none. */
static PetscErrorCode link_path(const char *hdf5_path, char **path) {
  const char *name = name_in(hdf5_path);

  PetscCall(fvp_text_format(path, "%.*s", (int)(name - hdf5_path), hdf5_path));
  for (const char *found; (found = strpbrk(name, SEPARATORS)); name = found + 1)
    PetscCall(fvp_text_append(path, "%.*s%%%02X", (int)(found - name), name, *found));
  return fvp_text_append(path, "%s", name);
}

PetscErrorCode fvp_xdmf_reference(const char *hdf5_path, char **reference) {
  FVP_OWNED(fvp_page_clear) FvpPage page = {0};
  FVP_SCOPED char *path = NULL;

  PetscCall(link_path(hdf5_path, &path));
  PetscCall(fvp_page_open(&page));
  /* Readers trim the space around a name. */
  if (name_in(path)[0] == ' ') fputs("./", page.stream);
  fvp_xml_print(page.stream, name_in(path));
  PetscCall(fvp_page_close(&page));
  return fvp_text_format(reference, "%s", page.text);
}

static PetscBool is_link_to(const char *path, const char *name) {
  char target[NAME_MAX + 1];
  const ssize_t length = readlink(path, target, sizeof target);

  return length == (ssize_t)strlen(name) && !memcmp(target, name, strlen(name));
}

PetscErrorCode fvp_xdmf_link(const char *hdf5_path) {
  FVP_SCOPED char *path = NULL;
  const char *name = name_in(hdf5_path);

  if (!strpbrk(name, SEPARATORS)) return 0;
  PetscCall(link_path(hdf5_path, &path));
  if (is_link_to(path, name) || !symlink(name, path)) return 0;
  FVP_FAIL(FVP_ERR_WRITE,
           "cannot make the link %s, by which XDMF would name %s: %s; choose a name without a "
           "colon or a bar",
           path, hdf5_path, strerror(errno));
}

PetscErrorCode fvp_xdmf_remove(const char *hdf5_path) {
  FVP_SCOPED char *path = NULL;

  PetscCall(fvp_xdmf_path(hdf5_path, &path));
  unlink(path);
  PetscCall(link_path(hdf5_path, &path));
  if (is_link_to(path, name_in(hdf5_path))) unlink(path);
  return 0;
}

/* Writes the XDMF file of `to`, if that of `from` exists and refers to it. */
static PetscErrorCode redirect(const char *from, const char *to, PetscBool *refers) {
  FVP_OWNED(fvp_scanner_close) FvpScanner old = {0};
  FVP_OWNED(fvp_page_clear) FvpPage page = {0};
  FVP_SCOPED char *path = NULL, *before = NULL, *after = NULL;

  PetscCall(fvp_xdmf_path(from, &path));
  if (access(path, R_OK)) return 0;
  PetscCall(fvp_scanner_open(path, &old));
  PetscCall(fvp_xdmf_reference(from, &before));
  PetscCall(fvp_xdmf_reference(to, &after));
  PetscCall(fvp_page_open(&page));
  for (const char *at = old.data; at < old.end;) {
    const PetscBool starts = at > old.data && strchr(">/ \t\r\n", at[-1]);
    if (starts && !strncmp(at, before, strlen(before)) && at[strlen(before)] == ':') {
      fputs(after, page.stream);
      at += strlen(before);
      *refers = PETSC_TRUE;
    } else {
      fputc(*at++, page.stream);
    }
  }
  PetscCall(fvp_page_close(&page));
  if (!*refers) return 0;
  PetscCall(fvp_xdmf_link(to));
  PetscCall(fvp_xdmf_path(to, &path));
  return fvp_safe_file_save_text(path, page.text);
}

PetscErrorCode fvp_xdmf_rename(const char *from, const char *to) {
  PetscBool refers = PETSC_FALSE;

  PetscCall(redirect(from, to, &refers));
  if (rename(from, to))
    FVP_FAIL(FVP_ERR_WRITE, "cannot keep the earlier %s as %s: %s", from, to, strerror(errno));
  return refers ? fvp_xdmf_remove(from) : 0;
}
