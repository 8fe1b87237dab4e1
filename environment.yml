# The loose counterpart of requirements.txt. After activating it, `make` installs the package.
name: wind-compendium
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - make
  - pip
  - cftime>=1.6.4
  - charset-normalizer>=3.3
  - ipykernel>=6.29
  - ipython>=8.20
  - jinja2>=3.1
  - jupyterlab>=4.4
  - lazy-loader>=0.4
  - markdown-it-py>=3.0
  - matplotlib>=3.10
  - mdit-py-plugins>=0.4
  - nbformat>=5.10
  - netcdf4>=1.7.2
  - numpy>=2.0
  - openpyxl>=3.1.5
  - pandas>=3.0
  - papermill>=2.6
  - pillow>=10.0
  - platformdirs>=4.0
  - python-tzdata>=2024.1
  - requests>=2.32.2
  - scipy>=1.15
  - statsmodels>=0.14.6
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - urllib3>=2.2
  - xarray>=2026.1
  - pip:
      - latex2mathml>=3.77
      - tzfpy>=1.0
