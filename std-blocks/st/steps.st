(* What a chart keeps for each of its steps. *)
TYPE
  SFCStepType : STRUCT
    X : BOOL;
    T : TIME;
  END_STRUCT;
  SFCSupervisedStepType : STRUCT
    X : BOOL;
    ALARM : BOOL;
    T : TIME;
  END_STRUCT;
END_TYPE
