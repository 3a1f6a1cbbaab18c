// plcc sim
PROGRAM main
VAR p : POINTER TO ARRAY[0..99] OF INT; n : INT; END_VAR
  n := p^[50]; (* FAULT *)
END_PROGRAM
