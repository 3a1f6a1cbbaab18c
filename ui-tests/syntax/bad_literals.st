PROGRAM main
VAR t : TIME; d : DATE; n : INT; END_VAR
  t := T#5; (* ERROR E003 *)
  d := D#2026-02-30; (* ERROR E003 *)
  n := 2#102; (* ERROR E003 *)
END_PROGRAM
