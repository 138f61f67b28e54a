appId: org.viewbox.workstation
executableName: viewbox
directories:
  output: dist
# The Electron that set-up fetched, so that packaging downloads nothing.
electronDist: node_modules/electron/dist
# Everything is bundled into out/, so no dependency is shipped or rebuilt.
files:
  - out/**
  - LICENSE
  - '!out/.*'
  - '!out/main/compiled'
npmRebuild: false
# Worker threads and WebAssembly codecs load from plain files.
asar: false
publish: null
protocols:
  - name: Viewbox study link
    schemes: [viewbox]
linux:
  target: dir
  category: Science;MedicalSoftware
mac:
  target: dir
  category: public.app-category.medical
win:
  target: dir
