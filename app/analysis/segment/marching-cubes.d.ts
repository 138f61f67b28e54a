declare module '@kitware/vtk.js/Filters/General/ImageMarchingCubes/caseTable' {
  const cases: { getCase(index: number): number[]; getEdge(edge: number): [number, number] };
  export default cases;
}
