// plcc sim --cycles 5 --loop-budget 1000
PROGRAM main
VAR n : INT; run : BOOL; END_VAR
  WHILE NOT run DO n := n + 1; END_WHILE; (* FAULT *)
END_PROGRAM
