// plcc sim --cycles 5
PROGRAM main
VAR n : LINT; END_VAR
  n := 100 MOD n; (* FAULT *)
END_PROGRAM
