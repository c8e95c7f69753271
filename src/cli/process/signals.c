#include "cli/process/signals.h"

#include <signal.h>
#include <unistd.h>

#include "base/launch.h"
#include "io/safe_file.h"

/* The handlers are reset on entry, so the signal ends the process once they return. */
static void stop(int number) {
  fvp_safe_file_remove_temporaries();
  raise(number);
}

/* A handler has no other way to its context. */
static const FvpSession *watched;

static void say(const char *text) {
  const ssize_t written = write(STDERR_FILENO, text, strlen(text));

  (void)written; /* there is nowhere else to say it */
}

static void stop_and_say_so(int number) {
  const char *frames = watched->model ? fvp_frames_unfinished(watched->model->frames) : NULL;

  say(number == SIGXCPU ? "fvpoisson: error: the limit on processor time was reached"
      : frames          ? "fvpoisson: interrupted"
                        : "fvpoisson: interrupted; no file is left half written");
  if (frames) say("; the frames so far are in ");
  if (frames) say(frames);
  say("\n");
  stop(number);
}

static void handle_with(void (*handler)(int)) {
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGXCPU};
  const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESETHAND};

  for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
    struct sigaction before;
    /* nohup, and a shell's background jobs, ignore signals on purpose. */
    if (!sigaction(numbers[i], NULL, &before) && before.sa_handler != SIG_IGN)
      sigaction(numbers[i], &action, NULL);
  }
}

void fvp_signals_allow_large_files(void) {
  signal(SIGXFSZ, SIG_IGN);
}

void fvp_signals_install(const FvpSession *session) {
  watched = session;
  handle_with(fvp_launch_rank() > 0 ? stop : stop_and_say_so);
}

void fvp_signals_silence(void) {
  handle_with(stop);
}
