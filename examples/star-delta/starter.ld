(* A star-delta starter: the motor runs up in star, and changes to delta after a pause. *)
PROGRAM Starter
  VAR_INPUT start, stop, overload : BOOL; END_VAR
  VAR_OUTPUT line, star, delta : BOOL; starts : INT; END_VAR
  VAR run_up, pause : TON; END_VAR
LADDER
  (* The seal-in *)
  |--+--[ start ]--+--[/ stop ]--[/ overload ]--( line )--|
  |  +--[ line ]---+

  (* Each contactor locks the other out *)
  |--[ line ]--[ run_up(PT := T#3s) ]--[ pause(PT := T#50ms) ]--[/ star ]--( delta )--|
  |--[ line ]--[/ run_up.Q ]--[/ delta ]--( star )--|

  |--[P line ]--[ starts := starts + 1 ]--|
END_LADDER
END_PROGRAM
