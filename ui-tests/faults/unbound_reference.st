// plcc sim
PROGRAM main
VAR r : REFERENCE TO INT; END_VAR
  r := 1; (* FAULT *)
END_PROGRAM
