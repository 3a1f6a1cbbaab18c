(* Names that C, C++, their headers or plcc's own header already use. *)
TYPE
  state : STRUCT class, class_, errno, NULL, uint8_t, INT32_MAX, INTPTR_MAX : INT; END_STRUCT;
  cycle : (init, descriptor);
  TICK : (NS, other);
  state_has_the_right_size : STRUCT unsigned : INT; END_STRUCT;
  Gaps : STRUCT plcc_gap_1 : BOOL; wide : LINT; END_STRUCT;
  Inner : STRUCT x : INT; END_STRUCT;
  Outer : STRUCT names_Inner : Inner; second : Inner; names_TICK_NS, names_Outer : INT; END_STRUCT;
END_TYPE

VAR_GLOBAL
  inputs : INT := 1;
  plcc : INT := 2;
  plcc_task_state : INT;
  button AT %IX0.0 : BOOL;
  names_inputs AT %IX0.1 : BOOL;
END_VAR

{external} FUNCTION delete : INT END_FUNCTION

PROGRAM switch
  VAR
    register : INT := 3;
    new : INT := 4;
    température : INT := 5;
    уровень, 温度 : INT;
    PLCC_DESCRIPTOR_V1, PLCC_PROGRAM_names_H, _LP64, WCHAR_MAX, BUFSIZ, M_PI, EXIT_SUCCESS : INT;
    a : state; b : cycle; c : TICK; d : state_has_the_right_size; e : Gaps; f : Outer;
  END_VAR
  new := register;
  IF button THEN new := delete(); END_IF;
END_PROGRAM
