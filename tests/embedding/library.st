TYPE Pair : STRUCT low, high : INT; END_STRUCT; END_TYPE

FUNCTION Ratio : DINT
  VAR_INPUT a, b : DINT; END_VAR
  VAR_OUTPUT rest : DINT; END_VAR
  Ratio := a / b;
  rest := a MOD b;
END_FUNCTION

FUNCTION Greet : STRING[12]
  VAR_INPUT name : STRING; END_VAR
  Greet := CONCAT('hello ', name);
END_FUNCTION

FUNCTION Span : Pair
  VAR_INPUT values : ARRAY[1..3] OF INT; END_VAR
  Span.low := MIN(values[1], values[2], values[3]);
  Span.high := MAX(values[1], values[2], values[3]);
END_FUNCTION

FUNCTION Trace : INT
  VAR_INPUT grid : ARRAY[0..1, 0..1] OF INT; END_VAR
  Trace := grid[0, 0] + grid[1, 1];
END_FUNCTION

FUNCTION Exchange
  VAR_IN_OUT a, b : INT; END_VAR
  VAR kept : INT; END_VAR
  kept := a; a := b; b := kept;
END_FUNCTION

FUNCTION Shout
  VAR_IN_OUT text : STRING[7]; END_VAR
  text := CONCAT(text, '!');
END_FUNCTION

FUNCTION_BLOCK Debounce
  VAR_INPUT raw : BOOL; settle : TIME := T#20ms; END_VAR
  VAR_OUTPUT clean : BOOL; END_VAR
  VAR_IN_OUT calls : INT; END_VAR
  VAR timer : TON; END_VAR
  timer(IN := raw, PT := settle, Q => clean);
  calls := calls + 1;
END_FUNCTION_BLOCK
