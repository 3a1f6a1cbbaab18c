FUNCTION_BLOCK Written
VAR_INPUT run : BOOL; END_VAR
VAR i, n : INT; END_VAR
  FOR i := 1 TO 3 DO
    IF run THEN CONTINUE; END_IF;
    EXIT;
    n := n + 1; (* WARNING W208 *)
    n := n + 2;
  END_FOR;
  CASE n OF 1: RETURN; END_CASE;
  IF run THEN RETURN; ELSE RETURN; END_IF;
  n := 0; (* WARNING W208 *)
END_FUNCTION_BLOCK

FUNCTION_BLOCK Drawn
VAR_INPUT run : BOOL; END_VAR
VAR_OUTPUT a, b : BOOL; END_VAR
LADDER
  |-->> done

  |--[ run ]--( a )--| (* WARNING W208 *)
done:
  |--[ run ]--<RETURN>

  |--[ a ]--( b )--|
END_LADDER
END_FUNCTION_BLOCK

FUNCTION_BLOCK Listed
VAR_INPUT run : BOOL; END_VAR
VAR n : INT; END_VAR
  LD run
  JMPC other
  LD 1
  JMP store
other:
  LD 2
store:
  ST n
  RET
forgotten:
  LD 3
  ST n (* WARNING W208 *)
END_FUNCTION_BLOCK
