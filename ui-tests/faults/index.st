// plcc sim --cycles 5
PROGRAM main
VAR n : INT; grid : ARRAY[1..2, 1..2] OF INT; END_VAR
  n := n + 1;
  %QX0.0 := TRUE;
  grid[1, n] := 1; (* FAULT *)
END_PROGRAM
