PROGRAM main
VAR
  slots : ARRAY[1..8] OF INT;
  first : INT;
END_VAR
  slots[8] := 3;
  first := slots[0]; (* ERROR E204 *)
  slots[2] := first;
END_PROGRAM
