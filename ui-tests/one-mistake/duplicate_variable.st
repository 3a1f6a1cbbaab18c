PROGRAM main
VAR
  Level : INT;
  full : BOOL;
  LEVEL : INT; (* ERROR E104 *)
  empty : BOOL;
END_VAR
  empty := NOT full;
END_PROGRAM
