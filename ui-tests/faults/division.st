// plcc sim --cycles 5
PROGRAM main
VAR n : INT := 2; share : INT; END_VAR
  n := n - 1;
  share := 100 / n; (* FAULT *)
END_PROGRAM
