(* Q for one call when CLK rises, and in the first call if CLK starts TRUE. *)
FUNCTION_BLOCK R_TRIG
VAR_INPUT CLK : BOOL; END_VAR
VAR_OUTPUT Q : BOOL; END_VAR
VAR was_on : BOOL; END_VAR
  Q := CLK AND NOT was_on;
  was_on := CLK;
END_FUNCTION_BLOCK

(* Q for one call when CLK falls. A CLK that starts FALSE has not fallen. *)
FUNCTION_BLOCK F_TRIG
VAR_INPUT CLK : BOOL; END_VAR
VAR_OUTPUT Q : BOOL; END_VAR
VAR was_on : BOOL; END_VAR
  Q := was_on AND NOT CLK;
  was_on := CLK;
END_FUNCTION_BLOCK
