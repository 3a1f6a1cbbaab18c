PROGRAM main
VAR
  batch : INT;
  label : STRING;
END_VAR
  label := '42';
  batch := label; (* ERROR E201 *)
  batch := batch + 1;
END_PROGRAM
