VAR_GLOBAL common : TON; END_VAR

FUNCTION_BLOCK Runner
VAR_IN_OUT timer : TON; END_VAR
  timer(IN := NOT timer.Q);
  common(IN := TRUE);
END_FUNCTION_BLOCK

FUNCTION_BLOCK Drawn
VAR_OUTPUT lamp : BOOL; END_VAR
VAR edge : R_TRIG; delay : TON; END_VAR
LADDER
  |--[ edge.Q ]--[ delay(PT := T#1s) ]--[ delay.Q ]--( lamp )--| (* WARNING W205 *)
END_LADDER
END_FUNCTION_BLOCK

FUNCTION_BLOCK Listed
VAR_OUTPUT lamp : BOOL; END_VAR
VAR parts : CTU; delay : TON; END_VAR
  LD parts.Q (* WARNING W205 *)
  IN delay
  LD delay.Q
  ST lamp
END_FUNCTION_BLOCK

PROGRAM main
VAR_OUTPUT late, fine : BOOL; END_VAR
VAR delay, lent : TON; idle, row : ARRAY[1..2] OF TON; runner : Runner; i : INT; END_VAR
  delay.IN := TRUE;
  delay.PT := T#1s;
  late := delay.Q (* WARNING W205 *)
    OR idle[1].Q; (* WARNING W205 *)
  runner(timer := lent);
  FOR i := 1 TO 2 DO row[i](IN := TRUE); END_FOR;
  fine := lent.Q OR row[2].Q OR common.Q;
END_PROGRAM
