PROGRAM main
VAR
  size : INT := 3;
  row : ARRAY[1..size] OF INT; (* ERROR E109 *)
END_VAR
END_PROGRAM
