/* orogen.com, which terminals choose before orogen.exe. They would not wait for that, since it has no console of its own.
 * This runs it with the same arguments and the same input and output, and returns its status. */
#include <stdio.h>
#include <wchar.h>
#include <windows.h>

/* Ctrl-C reaches the game too, which saves and then ends. */
static BOOL WINAPI keep_waiting(DWORD event) {
    return event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
}

int main(void) {
    static wchar_t path[32768];
    DWORD length = GetModuleFileNameW(NULL, path, ARRAYSIZE(path));
    if (length < 4 || length >= ARRAYSIZE(path)) return 1;
    wcscpy(path + length - 3, L"exe");

    STARTUPINFOW start = {.cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES};
    start.hStdInput = GetStdHandle(STD_INPUT_HANDLE);
    start.hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE);
    start.hStdError = GetStdHandle(STD_ERROR_HANDLE);
    PROCESS_INFORMATION game;
    SetConsoleCtrlHandler(keep_waiting, TRUE);
    if (!CreateProcessW(path, GetCommandLineW(), NULL, NULL, TRUE, 0, NULL, NULL, &start, &game)) {
        fprintf(stderr, "error: cannot start orogen.exe (error %lu); keep it beside orogen.com\n", GetLastError());
        return 1;
    }
    DWORD status = 1;
    WaitForSingleObject(game.hProcess, INFINITE);
    GetExitCodeProcess(game.hProcess, &status);
    return (int)status;
}
