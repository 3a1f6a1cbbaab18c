(* A chart calls a ladder block from an action, and that calls an IL function. Trace: arithmetic. *)
FUNCTION Triple : INT
VAR_INPUT n : INT; END_VAR
  LD n
  MUL 3
  ST Triple
END_FUNCTION
FUNCTION_BLOCK Scale
VAR_INPUT on : BOOL; n : INT; END_VAR
VAR_OUTPUT out : INT; END_VAR
LADDER
  |--[ on ]--[ Triple(n) < 20 ]--[ out := Triple(n) ]--|
END_LADDER
END_FUNCTION_BLOCK
PROGRAM main
VAR n : INT; scaler : Scale; END_VAR
  INITIAL_STEP Run: Work(N); END_STEP
  TRANSITION FROM Run TO Done := scaler.out >= 18; END_TRANSITION
  STEP Done: END_STEP
  ACTION Work: scaler(on := TRUE, n := n); END_ACTION
END_PROGRAM
