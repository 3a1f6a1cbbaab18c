TYPE Pair : STRUCT fast, slow : INT; END_STRUCT END_TYPE
VAR_GLOBAL speed, total, lent, single : INT; request : BOOL; pair : Pair; END_VAR

FUNCTION Count
  total := total + 1; (* WARNING W210 *)
END_FUNCTION

FUNCTION Clear
VAR_IN_OUT value : INT; END_VAR
  value := 0;
END_FUNCTION

PROGRAM Control
VAR lamp AT %QX0.0 : BOOL; END_VAR
  speed := 10; (* WARNING W210 *)
  lamp := speed > 5; (* WARNING W210 *)
  Clear(lent); (* WARNING W210 *)
  Count();
  pair.fast := single;
  IF request THEN request := FALSE; END_IF;
END_PROGRAM

PROGRAM Panel
VAR_EXTERNAL speed : INT; END_VAR
  speed := 20;
  lent := 1;
  Count();
  pair.slow := 1;
  single := 1;
  request := TRUE;
END_PROGRAM

PROGRAM Drawn
LADDER
  |--[ %IX0.0 ]--( %QX0.0 )--|
END_LADDER
END_PROGRAM

CONFIGURATION Plant
  TASK Fast(INTERVAL := T#10ms, PRIORITY := 0);
  TASK Slow(INTERVAL := T#1s, PRIORITY := 1);
  PROGRAM loop WITH Fast : Control;
  PROGRAM screen WITH Slow : Panel;
  PROGRAM idle : Drawn;
END_CONFIGURATION
