// hlsl.exe fxc|dxc FILE: compiles a compute shader as wgpu would, and prints the seconds that it took.

#define COBJMACROS
#include <d3dcompiler.h>
#include <stdio.h>
#include <string.h>
#include <windows.h>

// As much of DXC's interfaces as is called here. MinGW has no header for them.
typedef struct {
    const void *text;
    SIZE_T size;
    UINT encoding;
} DxcBuffer;

typedef struct DxcResult {
    struct {
        void *unknown[3];
        HRESULT(WINAPI *GetStatus)(struct DxcResult *, HRESULT *);
        void *GetResult;
        HRESULT(WINAPI *GetErrorBuffer)(struct DxcResult *, ID3DBlob **);
    } *methods;
} DxcResult;

typedef struct DxcCompiler {
    struct {
        void *unknown[3];
        HRESULT(WINAPI *Compile)(struct DxcCompiler *, DxcBuffer *, LPCWSTR *, UINT32, void *, REFIID, DxcResult **);
    } *methods;
} DxcCompiler;

typedef HRESULT(WINAPI *DxcCreate)(REFCLSID, REFIID, DxcCompiler **);

static const GUID DXC_CLASS = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID DXC_COMPILER_3 = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID DXC_RESULT = {0x58346cda, 0xdde7, 0x4497, {0x94, 0x61, 0x6f, 0x87, 0xaf, 0x5e, 0x06, 0x59}};

static void *function(const char *library, const char *name) {
    HMODULE module = LoadLibraryA(library);
    void *found = module ? (void *)GetProcAddress(module, name) : NULL;
    if (!found) {
        fprintf(stderr, "cannot load %s from %s\n", name, library);
        exit(2);
    }
    return found;
}

static HRESULT fxc(const char *text, size_t size, ID3DBlob **errors) {
    pD3DCompile compile = function("d3dcompiler_47.dll", "D3DCompile");
    ID3DBlob *code;
    return compile(text, size, "shader", NULL, NULL, "main", "cs_5_1", D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, errors);
}

static HRESULT dxc(const char *text, size_t size, ID3DBlob **errors) {
    DxcCreate create = function("dxcompiler.dll", "DxcCreateInstance");
    LPCWSTR options[] = {L"-E", L"main", L"-T", L"cs_6_0", L"-HV", L"2018", L"-no-warnings", L"-Ges"};
    DxcBuffer source = {text, size, CP_UTF8};
    DxcCompiler *compiler;
    DxcResult *result;
    HRESULT status = create(&DXC_CLASS, &DXC_COMPILER_3, &compiler);
    if (SUCCEEDED(status)) {
        status = compiler->methods->Compile(compiler, &source, options, ARRAYSIZE(options), NULL, &DXC_RESULT, &result);
    }
    if (SUCCEEDED(status)) {
        result->methods->GetStatus(result, &status);
        result->methods->GetErrorBuffer(result, errors);
    }
    return status;
}

int main(int count, char **arguments) {
    static char text[4 << 20];
    FILE *file = count == 3 ? fopen(arguments[2], "rb") : NULL;
    if (!file) {
        fprintf(stderr, "usage: hlsl.exe fxc|dxc FILE\n");
        return 2;
    }
    size_t size = fread(text, 1, sizeof text, file);
    ID3DBlob *errors = NULL;
    ULONGLONG start = GetTickCount64();
    HRESULT status = strcmp(arguments[1], "fxc") == 0 ? fxc(text, size, &errors) : dxc(text, size, &errors);
    if (FAILED(status)) {
        fprintf(stderr, "error %#lx\n", status);
        if (errors) {
            fwrite(ID3D10Blob_GetBufferPointer(errors), 1, ID3D10Blob_GetBufferSize(errors), stderr);
        }
        return 1;
    }
    printf("%.3f\n", (GetTickCount64() - start) / 1000.0);
    return 0;
}
