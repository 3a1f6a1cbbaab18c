TYPE Stage : (Idle := 0, Filling := 10); END_TYPE (* ERROR E005 *)
PROGRAM main
VAR s : Stage; END_VAR
  s := Filling;
END_PROGRAM
