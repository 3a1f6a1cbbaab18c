PROGRAM main
VAR (* ERROR E004 *)
  n : INT;
  n := 1;
END_PROGRAM
