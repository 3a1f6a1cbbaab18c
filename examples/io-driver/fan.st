(* A cabinet fan: it runs while the cabinet is hot and the door is shut, faster as it gets hotter. *)
PROGRAM Fan
  VAR
    door_shut   AT %IX0.0 : BOOL;
    temperature AT %IW0   : INT;   // in tenths of a degree
    contactor   AT %QX0.0 : BOOL;
    speed       AT %QW0   : INT;   // in percent
  END_VAR

  contactor := door_shut AND temperature > 350;
  speed := SEL(contactor, 0, LIMIT(20, (temperature - 350) / 2, 100));
END_PROGRAM
