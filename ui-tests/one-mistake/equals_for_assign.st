PROGRAM main
VAR
  level : INT;
  valve : BOOL;
END_VAR
  level := level + 1;
  valve = level < 50; (* ERROR E004 *)
  level := level MOD 100;
END_PROGRAM
