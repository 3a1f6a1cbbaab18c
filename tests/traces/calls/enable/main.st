(* With EN FALSE no argument is evaluated, a function gives its default and writes no output, and
   a block's outputs hold. A body may clear ENO. Trace: by hand, from the language's page. *)
VAR_GLOBAL evaluated : INT; END_VAR
FUNCTION Next : INT
  evaluated := evaluated + 1;
  Next := evaluated;
END_FUNCTION
FUNCTION Half : INT
VAR_INPUT n : INT; END_VAR
VAR_OUTPUT seen : INT; END_VAR
  seen := n;
  Half := n / 2;
  ENO := n MOD 2 = 0;
END_FUNCTION
FUNCTION_BLOCK Tally
VAR_INPUT amount : INT; END_VAR
VAR_OUTPUT total : INT; END_VAR
  total := total + amount;
END_FUNCTION_BLOCK
FUNCTION_BLOCK DeclaresBoth
VAR_INPUT EN : BOOL; END_VAR
VAR_OUTPUT ENO : BOOL; calls : INT; END_VAR
  calls := calls + 1;
END_FUNCTION_BLOCK
FUNCTION_BLOCK DeclaresOne
VAR_INPUT EN : BOOL; END_VAR
VAR_OUTPUT calls : INT; END_VAR
  calls := calls + 1;
END_FUNCTION_BLOCK
PROGRAM main
VAR
  go, even, added, skipped : BOOL; halved, seen, sum, total : INT; joined : STRING;
  counter : Tally; both : DeclaresBoth; one : DeclaresOne;
END_VAR
  seen := -1;
  total := -1;
  halved := Half(EN := go, n := Next() + 2, seen => seen, ENO => even);
  sum := ADD(EN := go, IN1 := 40, IN2 := 2, ENO => added);
  joined := CONCAT(EN := go, IN1 := 'a', IN2 := 'b');
  counter(EN := go, amount := 10, total => total, NOT ENO => skipped);
  both(EN := go);
  one(EN := go);
END_PROGRAM
