/* The names by which cli/study knows run/. */
#pragma once

#include <json-c/json.h>

#include "run/commands/commands.h"
#include "run/report/report.h"
#include "run/setup.h"

#define fvp_session_clock fvp_clock
#define fvp_session_enter(session, phase) fvp_journal_enter(&(session)->journal, phase)
#define fvp_session_lap(session) fvp_journal_lap(&(session)->journal)
#define fvp_session_tell(session, notes) fvp_journal_tell(&(session)->journal, notes)
#define fvp_session_note(session, ...) fvp_journal_note(&(session)->journal, __VA_ARGS__)
#define cJSON FvpJson
#define cJSON_CreateArray json_object_new_array
#define cJSON_GetArrayItem fvp_json_item
#define cJSON_Duplicate(item, deep) json_object_get(item)
#define cJSON_AddItemToArray(array, item) (!json_object_array_add(array, item))
#define cJSON_Print(object) strdup(json_object_to_json_string((FvpJson *)(object)))
#define fvp_json_print(session, object)                                                            \
  (((FvpSession *)(session))->json = json_object_get(object), 0)
#define fvp_table_print(session, table)                                                            \
  fvp_table_extend(&((FvpSession *)(session))->summary, "%s", (table)->text)
