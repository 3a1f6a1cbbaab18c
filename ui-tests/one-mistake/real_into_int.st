PROGRAM main
VAR
  litres : REAL;
  shown : INT;
END_VAR
  litres := litres + 0.25;
  shown := litres; (* ERROR E201 *)
  shown := shown + 1;
END_PROGRAM
