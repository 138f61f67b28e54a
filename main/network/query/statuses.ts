/** PS3.4 C.4. Each implementation defines its own C00x codes. */
export const QueryStatus = {
  KeysUnsupported: 0xff01,
  SomeFailed: 0xb000,
  TooManyMatches: 0xa700,
  CannotCount: 0xa701,
  CannotSend: 0xa702,
  UnknownDestination: 0xa801,
  InvalidIdentifier: 0xa900,
  FindFault: 0xc001,
  RetrieveFault: 0xc002,
} as const;
