VAR_GLOBAL shared, seen : BOOL; END_VAR

FUNCTION Peek : BOOL
  Peek := seen;
END_FUNCTION

FUNCTION_BLOCK Mistakes
VAR_INPUT a, b : BOOL; END_VAR
VAR_OUTPUT motor, lamp : BOOL; speed : ARRAY[1..2] OF INT; END_VAR
VAR valve AT %QX0.0 : BOOL; flag : BOOL; END_VAR
  motor := a; (* WARNING W201 *)
  motor := b;
  IF a THEN lamp := TRUE; END_IF; (* WARNING W201 *)
  lamp := b;
  valve := a; (* WARNING W201 *)
  %QX0.0 := b;
  speed[1] := 1; (* WARNING W201 *)
  speed[2] := 2;
  speed[1] := speed[2];
  shared := a; (* WARNING W201 *)
  flag := Peek();
  shared := flag;
END_FUNCTION_BLOCK

FUNCTION_BLOCK Idioms
VAR_INPUT a, b : BOOL; END_VAR
VAR_OUTPUT preset, chained, either, early, looped, acted, copy : BOOL; row : ARRAY[1..2] OF INT; END_VAR
VAR plain : BOOL; i : INT; END_VAR
  preset := FALSE;
  IF a THEN preset := TRUE; END_IF;
  chained := a;
  chained := chained OR b;
  IF a THEN either := b; ELSE either := NOT b; END_IF;
  plain := FALSE;
  plain := a;
  seen := plain;
  seen := Peek();
  FOR i := 1 TO 2 DO
    row[i] := BOOL_TO_INT(looped);
    looped := a;
  END_FOR;
  looped := b;
  row[i - 1] := 1;
  row[i - 2] := 2;
  acted := a;
  Show();
  acted := b;
  early := a;
  IF b THEN RETURN; END_IF;
  early := FALSE;
  ACTION Show: copy := acted; END_ACTION
END_FUNCTION_BLOCK
