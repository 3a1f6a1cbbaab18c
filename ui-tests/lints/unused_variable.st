VAR_GLOBAL
  spare : INT; (* WARNING W204 *)
  total : INT;
  watched : INT;
  alarm : BOOL;
  mapped AT %IX0.0 : BOOL;
END_VAR
VAR_GLOBAL CONSTANT CodeOff : INT := 0; END_VAR

{external}
FUNCTION InC : INT
VAR_INPUT raw : INT; END_VAR
END_FUNCTION

FUNCTION_BLOCK Stub
VAR_INPUT later : INT; END_VAR
END_FUNCTION_BLOCK

FUNCTION_BLOCK Worker
VAR_INPUT given : INT; forgotten : INT; END_VAR (* WARNING W204 *)
VAR shown : INT; on : BOOL; END_VAR
VAR old : TON; END_VAR (* WARNING W204 *)
LADDER
  |--[P on ]--( on )--|
END_LADDER
END_FUNCTION_BLOCK

PROGRAM main
VAR_INPUT stop : BOOL; END_VAR (* WARNING W204 *)
VAR_EXTERNAL total : INT; END_VAR
VAR CONSTANT Size : INT := 3; Gain : INT := 2; END_VAR
VAR CONSTANT Offset : INT := 1; END_VAR (* WARNING W204 *)
VAR row : ARRAY[1..Size] OF INT; worker : Worker; tuned : INT; END_VAR
  worker(given := row[1]);
  total := Gain * worker.shown;
END_PROGRAM

CONFIGURATION Plant
  TASK OnAlarm(SINGLE := alarm);
  PROGRAM line WITH OnAlarm : main;
  VAR_CONFIG line.tuned : INT := 5; END_VAR
  VAR_ACCESS outside : watched : INT READ_ONLY; END_VAR
END_CONFIGURATION
