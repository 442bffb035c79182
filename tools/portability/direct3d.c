// Compiles HLSL with one of Microsoft's compilers, with the options that wgpu gives it.
//
//     direct3d.exe fxc|dxc LIBRARY ENTRY < SOURCE
//
// FXC's listing goes to standard output. A rejection goes to standard error, with the status 1.

#include <windows.h>

#include <d3dcompiler.h>
#include <stdio.h>
#include <string.h>

// MinGW has no dxcapi.h, so these declare the little of it that is used.
static const GUID DXC_COMPILER = {
    0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID DXC_COMPILER_3 = {
    0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID DXC_RESULT = {
    0x58346cda, 0xdde7, 0x4497, {0x94, 0x61, 0x6f, 0x87, 0xaf, 0x5e, 0x06, 0x59}};

typedef struct {
    const void *text;
    SIZE_T size;
    UINT encoding;
} DxcBuffer;

typedef struct {
    const struct {
        void *unknown[3];
        HRESULT (*get_status)(void *self, HRESULT *status);
        HRESULT (*get_result)(void *self, ID3DBlob **code);
        HRESULT (*get_errors)(void *self, ID3DBlob **errors);
    } *methods;
} DxcResult;

typedef struct {
    const struct {
        void *unknown[3];
        HRESULT (*compile)(void *self, const DxcBuffer *source, const wchar_t **arguments,
                           UINT32 count, void *includes, const GUID *wanted, DxcResult **result);
    } *methods;
} DxcCompiler;

typedef HRESULT (*DxcCreateInstance)(const GUID *kind, const GUID *wanted, DxcCompiler **compiler);

static void print(ID3DBlob *blob, FILE *stream) {
    if (blob) {
        const char *text = blob->lpVtbl->GetBufferPointer(blob);
        fprintf(stream, "%.*s", (int)blob->lpVtbl->GetBufferSize(blob), text);
    }
}

static int fxc(HMODULE library, const char *source, size_t size, const char *entry) {
    pD3DCompile compile = (void *)GetProcAddress(library, "D3DCompile");
    pD3DDisassemble disassemble = (void *)GetProcAddress(library, "D3DDisassemble");
    ID3DBlob *code = NULL, *errors = NULL, *listing = NULL;
    if (FAILED(compile(source, size, entry, NULL, NULL, entry, "cs_5_1",
                       D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, &errors))) {
        print(errors, stderr);
        return 1;
    }
    HRESULT status = disassemble(code->lpVtbl->GetBufferPointer(code),
                                 code->lpVtbl->GetBufferSize(code), 0, NULL, &listing);
    print(listing, stdout);
    return FAILED(status);
}

static int dxc(HMODULE library, const char *source, size_t size, const char *entry) {
    DxcCreateInstance create = (void *)GetProcAddress(library, "DxcCreateInstance");
    wchar_t name[256] = {0};
    MultiByteToWideChar(CP_UTF8, 0, entry, -1, name, ARRAYSIZE(name) - 1);
    const wchar_t *arguments[] = {
        L"-E", name, L"-T", L"cs_6_0", L"-HV", L"2018", L"-no-warnings", L"-Ges",
    };
    DxcBuffer buffer = {source, size, CP_UTF8};
    DxcCompiler *compiler = NULL;
    DxcResult *result = NULL;
    HRESULT status = E_FAIL;
    if (FAILED(create(&DXC_COMPILER, &DXC_COMPILER_3, &compiler)) ||
        FAILED(compiler->methods->compile(compiler, &buffer, arguments, ARRAYSIZE(arguments), NULL,
                                          &DXC_RESULT, &result))) {
        fputs("error: DXC did not start\n", stderr);
        return 1;
    }
    ID3DBlob *errors = NULL;
    result->methods->get_status(result, &status);
    result->methods->get_errors(result, &errors);
    print(errors, stderr);
    return FAILED(status);
}

int main(int count, char **arguments) {
    static char source[1 << 24];
    HMODULE library = count == 4 ? LoadLibraryA(arguments[2]) : NULL;
    if (!library) {
        fputs("error: no such library. Usage: direct3d fxc|dxc LIBRARY ENTRY < SOURCE\n", stderr);
        return 1;
    }
    size_t size = fread(source, 1, sizeof source, stdin);
    return (strcmp(arguments[1], "fxc") == 0 ? fxc : dxc)(library, source, size, arguments[3]);
}
