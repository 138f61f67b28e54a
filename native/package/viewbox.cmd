@echo off
rem The viewbox command of a package, which has Electron and no Node.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\viewbox.exe" "%~dp0..\resources\app\native\launcher\packaged.js" %*
exit /b %errorlevel%
