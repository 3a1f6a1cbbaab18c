(* With EN FALSE, a function gives its result's initial value, and a standard one gives 0.
   Trace: from the language's page. *)
TYPE Valve : (Opening, Closed, Open) := Closed; END_TYPE
FUNCTION Same : Valve
VAR_INPUT given : Valve; END_VAR
  Same := given;
END_FUNCTION
PROGRAM main
VAR go : BOOL; wanted, state, moved : Valve := Open; END_VAR
  state := Same(EN := go, given := wanted);
  moved := MOVE(EN := go, IN := wanted);
END_PROGRAM
