FUNCTION_BLOCK Written
VAR_INPUT level, target, low, high, sample : REAL; count : INT; END_VAR
VAR_OUTPUT found : ARRAY[1..10] OF BOOL; ratio : REAL; END_VAR
VAR before : REAL; END_VAR
  found[1] := level = 0.1; (* WARNING W206 *)
  found[2] := level <> target; (* WARNING W206 *)
  found[3] := EQ(level, 2.5); (* WARNING W206 *)
  found[4] := level >= 0.1;
  found[5] := level <> level;
  found[6] := sample <> before;
  before := sample;
  found[7] := level = DINT_TO_REAL(TRUNC(level));
  found[8] := INT_TO_REAL(count) = 3.0;
  IF target <> 0.0 THEN ratio := level / target; END_IF;
  IF high <> low THEN ratio := level / (high - low); END_IF;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Drawn
VAR_INPUT level : REAL; END_VAR
VAR_OUTPUT full : BOOL; END_VAR
LADDER
  |--[P level = 9.9 ]--( full )--| (* WARNING W206 *)
END_LADDER
END_FUNCTION_BLOCK

FUNCTION Listed : BOOL
VAR_INPUT level : REAL; END_VAR
  LD level
  EQ 9.9 (* WARNING W206 *)
  ST Listed
END_FUNCTION
