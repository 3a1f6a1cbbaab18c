(* With EN FALSE, a standard function gives its type's default, which need not be 0.
   Trace: from the language's page. *)
TYPE Valve : (Opening, Closed, Open) := Closed; END_TYPE
PROGRAM main
VAR go : BOOL; wanted, state : Valve := Open; END_VAR
  state := MOVE(EN := go, IN := wanted);
END_PROGRAM
