PROGRAM main
VAR
  status : STRING;
  size : INT;
END_VAR
  size := 0;
  status := 'ready; (* ERROR E002 *)
  size := LEN(status);
END_PROGRAM
