(* Conditions and actions drawn as ladders, in a chart that two instances run apart.
   Trace: by hand, from the standard's rules. *)
FUNCTION_BLOCK Gate
VAR_INPUT a, b : BOOL; END_VAR
VAR_OUTPUT open : BOOL; count : INT; END_VAR
  INITIAL_STEP Shut: Show(N); END_STEP
  TRANSITION FROM Shut TO Wide:
  LADDER
    |--[P a ]--[/ b ]--
  END_LADDER
  END_TRANSITION
  STEP Wide: Show(N); END_STEP
  TRANSITION closing FROM Wide TO Shut:
  LADDER
    |--+--[ b ]---+--( closing )--|
    |  +--[/ a ]--+
  END_LADDER
  END_TRANSITION
  ACTION Show:
  LADDER
    |--[ Wide.X ]--( open )--[ count := count + 1 ]--|
  END_LADDER
  END_ACTION
END_FUNCTION_BLOCK
PROGRAM main
VAR a, b : BOOL; one, two : Gate; END_VAR
  one(a := a, b := b);
  two(a := b, b := FALSE);
END_PROGRAM
