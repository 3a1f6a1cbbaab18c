PROGRAM main
VAR n : INT; END_VAR
  IF n > 0 THEN
    n := n + (* ERROR E004 *)
