FUNCTION_BLOCK Motor
VAR_INPUT
  start : BOOL;
END_VAR
VAR_OUTPUT
  running : BOOL;
END_VAR
  running := running OR start;
END_FUNCTION_BLOCK

PROGRAM main
VAR
  pump : Motor;
  stop : BOOL;
END_VAR
  pump(start := TRUE);
  IF stop THEN
    pump.running := FALSE; (* ERROR E205 *)
  END_IF;
END_PROGRAM
