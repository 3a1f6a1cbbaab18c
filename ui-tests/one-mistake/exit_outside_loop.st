PROGRAM main
VAR
  fault : BOOL;
  parts : INT;
END_VAR
  IF fault THEN
    EXIT; (* ERROR E401 *)
  END_IF;
  parts := parts + 1;
END_PROGRAM
