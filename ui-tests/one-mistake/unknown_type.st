PROGRAM main
VAR
  running : BOOL;
  speed : INTEGER; (* ERROR E102 *)
  stopped : BOOL;
END_VAR
  stopped := NOT running;
END_PROGRAM
