VAR_GLOBAL
  pump AT %MX0.0 : BOOL := TRUE;
  fan AT %MX0.0 : BOOL := FALSE; (* WARNING W209 *)
  recipe AT %MW10 : ARRAY[1..4] OF INT;
  speed AT %MW11 : INT; (* WARNING W209 *)
  depth AT %MW13 : INT; (* WARNING W209 *)
  next AT %MW14 : INT;
  wide AT %MD10 : DINT;
  start AT %IX0.0 : BOOL;
  stop AT %IX0.0 : BOOL; (* WARNING W209 *)
  keys AT %IX1.0 : ARRAY[0..7] OF BOOL;
  enter AT %IX1.3 : BOOL;
END_VAR

PROGRAM One
VAR mode AT %MW0 : INT; limit AT %MW1 : INT := 1; door AT %IX2.0 : BOOL; AT %MW14 : INT; END_VAR
END_PROGRAM

PROGRAM Two
VAR mode AT %MW0 : INT; gate AT %IX2.0 : BOOL; END_VAR
VAR limit AT %MW1 : INT := 2; END_VAR (* WARNING W209 *)
END_PROGRAM

CONFIGURATION Plant
  PROGRAM first : One;
  PROGRAM second : Two;
END_CONFIGURATION
