// plcc sim --cycles 5
PROGRAM main
VAR n : INT; END_VAR
  n := MUX(n, 1, 2); (* FAULT *)
END_PROGRAM
