(* Each task appends its digit to `order`. *)
PROGRAM Mark
  VAR_INPUT digit : DINT; END_VAR
  order := order * 10 + digit;
END_PROGRAM

CONFIGURATION Plant
  VAR_GLOBAL order : DINT; alarm : BOOL; END_VAR
  RESOURCE Cpu ON PLC
    TASK Slow(INTERVAL := T#30ms, PRIORITY := 2);
    TASK Fast(INTERVAL := T#20ms, PRIORITY := 1);
    TASK OnAlarm(SINGLE := alarm, PRIORITY := 0);
    PROGRAM slow_mark WITH Slow : Mark(digit := 3);
    PROGRAM fast_mark WITH Fast : Mark(digit := 2);
    PROGRAM alarm_mark WITH OnAlarm : Mark(digit := 1);
  END_RESOURCE
END_CONFIGURATION
