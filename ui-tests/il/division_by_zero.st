// plcc sim
PROGRAM main
VAR n, zero : INT; END_VAR
  LD 5
  DIV zero (* FAULT *)
  ST n
END_PROGRAM
