TYPE
  Mode : (Idle, Run, Halt);
  Percent : INT (0..100);
  Point : STRUCT flag : BOOL := TRUE; x : LREAL := 1.5; tag : STRING[2] := 'ab'; END_STRUCT;
END_TYPE

FUNCTION_BLOCK Bump
  VAR_IN_OUT target : DINT; END_VAR
  target := target + 1;
END_FUNCTION_BLOCK

PROGRAM main
  VAR
    b : BOOL := TRUE;
    i8 : SINT := -8; i16 : INT := -16; i32 : DINT := -32; i64 : LINT := -64;
    u8 : USINT := 255; u16 : UINT := 65535; u32 : UDINT := 4294967295; u64 : ULINT := 64;
    b8 : BYTE := 16#81; b16 : WORD := 16#8001; b32 : DWORD := 16#80000001; b64 : LWORD := 1;
    r32 : REAL := 0.5; r64 : LREAL := 0.25;
    span : TIME := T#1s; day : DATE := D#1970-01-02;
    clock : TOD := TOD#00:00:02; stamp : DT := DT#1970-01-01-00:00:03;
    text : STRING[5] := 'hello'; wide : WSTRING[3] := "a$20AC";
    mode : Mode := Halt; share : Percent := 50;
    grid : ARRAY[1..2, -1..1] OF INT := [1, 2, 3, 4, 5, 6];
    points : ARRAY[0..1] OF Point;
    words : ARRAY[0..1] OF STRING[3] := ['one', 'two'];
    delay : TON;
    bump : Bump;
  END_VAR
  delay(IN := b, PT := span);
  bump(target := i32);
END_PROGRAM
