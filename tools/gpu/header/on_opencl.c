/* on_opencl OPTIONS BYTES SEED STREAM SKIP: writes the rows of draws.h, as the first OpenCL device makes them. */

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <stdio.h>
#include <stdlib.h>

static const char *SOURCE =
    "#define GLOBAL __global\n"
    "#include \"draws.h\"\n"
    "__kernel void draws(ulong seed, ulong stream, ulong skip, __global double *out) { draw_rows(seed, stream, skip, out); }";

static void must(cl_int status, const char *step) {
    if (status != CL_SUCCESS) fprintf(stderr, "OpenCL cannot %s: status %d\n", step, status), exit(1);
}

int main(int argc, char **argv) {
    if (argc != 6) return 2;
    size_t bytes = strtoull(argv[2], NULL, 10), one = 1;
    cl_platform_id platform;
    cl_device_id device;
    cl_int status;
    must(clGetPlatformIDs(1, &platform, NULL), "find a platform");
    must(clGetDeviceIDs(platform, CL_DEVICE_TYPE_ALL, 1, &device, NULL), "find a device");
    cl_context context = clCreateContext(NULL, 1, &device, NULL, NULL, NULL);
    cl_command_queue queue = clCreateCommandQueue(context, device, 0, NULL);
    cl_program program = clCreateProgramWithSource(context, 1, &SOURCE, NULL, NULL);
    must(clBuildProgram(program, 1, &device, argv[1], NULL, NULL), "build the kernel");
    cl_kernel kernel = clCreateKernel(program, "draws", &status);
    must(status, "find the kernel");

    for (int place = 0; place < 3; place++) {
        cl_ulong number = strtoull(argv[3 + place], NULL, 10);
        must(clSetKernelArg(kernel, place, sizeof number, &number), "take a number");
    }
    cl_mem out = clCreateBuffer(context, CL_MEM_WRITE_ONLY, bytes, NULL, NULL);
    must(clSetKernelArg(kernel, 3, sizeof out, &out), "take the buffer");
    must(clEnqueueNDRangeKernel(queue, kernel, 1, NULL, &one, NULL, 0, NULL, NULL), "run the kernel");
    void *rows = clEnqueueMapBuffer(queue, out, CL_TRUE, CL_MAP_READ, 0, bytes, 0, NULL, NULL, &status);
    must(status, "read the rows");
    return fwrite(rows, bytes, 1, stdout) != 1;
}
