/** The bytes are not DICOM at all. */
export class NotDicomError extends Error {
  constructor() {
    super('It is not a DICOM file.');
  }
}

/** The bytes start as DICOM, but end early, contradict themselves or pass a limit. */
export class DamagedDicomError extends Error {}

/** A value cannot be written as the attribute it was given for. */
export class InvalidValueError extends Error {}
