(* Text is read as far as it makes sense. A date that the calendar or the type does not have gives
   the start of 1970. Trace: by hand, from the library's page. *)
PROGRAM main
VAR whole : INT; fraction : REAL; span : TIME; no_such_day : DATE; too_late : DT; END_VAR
  whole := STRING_TO_INT('abc');
  fraction := STRING_TO_REAL(' 1.5 bar');
  span := STRING_TO_TIME('1.5s later');
  no_such_day := STRING_TO_DATE('2023-02-29');
  too_late := STRING_TO_DT('2262-04-11-23:59:59');
END_PROGRAM
