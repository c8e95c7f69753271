#include "base/event.h"

/* Registering a known name gives its number again, so no number is kept between calls. */
static PetscErrorCode begin(const char *name, FvpEvent *event) {
  PetscBool logging = PETSC_FALSE;

  if (PetscInitializeCalled) PetscCall(PetscLogIsActive(&logging));
  if (!logging) return 0;
  PetscCall(PetscLogEventRegister(name, PETSC_OBJECT_CLASSID, &event->number));
  PetscCall(PetscLogEventBegin(event->number, 0, 0, 0, 0));
  event->running = PETSC_TRUE;
  return 0;
}

FvpEvent fvp_event_begin(const char *name) {
  FvpEvent event = {0};
  return begin(name, &event) ? (FvpEvent){0} : event;
}

void fvp_event_end(FvpEvent *event) {
  if (event->running) (void)PetscLogEventEnd(event->number, 0, 0, 0, 0);
  event->running = PETSC_FALSE;
}
