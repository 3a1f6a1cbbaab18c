(* Pointers to locals, strings, lists, instances and too small an array. Trace: arithmetic. *)
TYPE
  Owner : STRUCT first : Node; END_STRUCT;
  Node : STRUCT value : INT; next : POINTER TO Node; owner : REF_TO Owner; END_STRUCT;
END_TYPE
FUNCTION Sum : DINT
VAR_INPUT cells : POINTER TO ARRAY[0..32000] OF DINT; count : INT; END_VAR
VAR i : INT; END_VAR
  FOR i := 0 TO count - 1 DO Sum := Sum + cells^[i]; END_FOR;
END_FUNCTION
FUNCTION Doubled : INT
VAR_INPUT n : INT; END_VAR
VAR p : POINTER TO INT; END_VAR
  p := ADR(n);
  p^ := p^ + n;
  p := ADR(Doubled);
  p^ := n;
END_FUNCTION
FUNCTION Shout : STRING
VAR_INPUT text : STRING; END_VAR
VAR p : POINTER TO BYTE; END_VAR
  Shout := text;
  p := ADR(Shout);
  WHILE p^ <> 0 DO p^.5 := FALSE; p := p + 1; END_WHILE;
END_FUNCTION
FUNCTION_BLOCK Counter
VAR_OUTPUT n : INT; END_VAR
VAR twin : POINTER TO Counter; END_VAR
  n := n + 1;
END_FUNCTION_BLOCK
PROGRAM main
VAR
  data : ARRAY[1..3] OF DINT := [1, 20, 300]; a, b : Node; walk : POINTER TO Node; last : POINTER TO DINT;
  total, back, distance : DINT; listed, twice : INT; loud : STRING; counter : Counter; any : POINTER TO Counter;
  bytes : ARRAY[1..SIZEOF(Node)] OF BYTE; size : INT;
END_VAR
  total := Sum(ADR(data), 3);
  last := ADR(data[3]);
  back := last[-1];
  distance := ADR(data) - last;
  a.value := 4; b.value := 5; a.next := ADR(b);
  walk := ADR(a);
  WHILE walk <> 0 DO listed := listed + walk^.value; walk := walk^.next; END_WHILE;
  twice := Doubled(21);
  loud := Shout('abc');
  any := ADR(counter);
  any^();
  size := SIZEOF(bytes);
END_PROGRAM
