(* The body sees an edge input TRUE for one call, and the caller sees the level.
   Trace: by hand, from the language's page. *)
FUNCTION_BLOCK Edges
VAR_INPUT up : BOOL R_EDGE; down : BOOL F_EDGE; END_VAR
VAR_OUTPUT rises, falls : INT; END_VAR
  rises := rises + BOOL_TO_INT(up);
  falls := falls + BOOL_TO_INT(down);
END_FUNCTION_BLOCK
PROGRAM main
VAR signal, level : BOOL; watch : Edges; END_VAR
  watch(up := signal, down := signal);
  watch();
  level := watch.up;
END_PROGRAM
