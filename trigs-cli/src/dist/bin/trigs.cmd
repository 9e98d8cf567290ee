@echo off
rem Starts trigs on Windows with the flags of bin/trigs. It has never been run on Windows.
rem It takes the Java in ..\runtime if there is one, else that of JAVA_HOME or the PATH.
rem TRIGS_JAVA_OPTS adds JVM flags, which win.
setlocal
set "TRIGS_JAVA=java"
if defined JAVA_HOME set "TRIGS_JAVA=%JAVA_HOME%\bin\java"
if exist "%~dp0..\runtime\bin\java.exe" set "TRIGS_JAVA=%~dp0..\runtime\bin\java"
"%TRIGS_JAVA%" ^
    --add-modules=jdk.incubator.vector -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0 ^
    "-XX:CompileCommandFile=%~dp0jit-hints" -XX:ObjectAlignmentInBytes=64 ^
    --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow ^
    -Xlog:disable -Xlog:all=warning:stderr -Djava.awt.headless=true "-Dtrigs.launcher=%~f0" ^
    -XX:MaxRAMPercentage=70 -XX:+UseParallelGC -Xms160m -Xmn96m -XX:MinHeapFreeRatio=15 -XX:MaxHeapFreeRatio=25 %TRIGS_JAVA_OPTS% ^
    -cp "%~dp0..\lib\*" trigs.cli.Main %*
exit /b %ERRORLEVEL%
